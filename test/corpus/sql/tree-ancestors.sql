-- { categories { ancestors { name } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce(to_json(categories_6."name"::text)::text, 'null')
     from (with recursive categories_walk_4 (id, up, depth, origin, moved) as (
         select categories_page_2.id_1, categories_page_2.parent_id_2, interval '0', categories_page_2.id_1, 0
         union
         select
          categories_5."id", categories_5."parent_id", categories_walk_4.depth + interval '1 day -24 hours', categories_walk_4.origin, 1
         from
          categories_walk_4
          cross join lateral (
           select categories_5."id", categories_5."deleted_at", categories_5."parent_id"
           from "public"."categories" categories_5
           where categories_5."id" = categories_walk_4.up offset 0) categories_5
         where case when date_part('day', categories_walk_4.depth)::integer > 10000 then (
            'joinery_raise:walkDepth' || left(date_part('day', categories_walk_4.depth)::integer::text, 0))::integer
           else 1
          end = 1 and categories_5."deleted_at" is null
          and (date_part('day', categories_walk_4.depth)::integer = 0 or categories_walk_4.id <> categories_walk_4.origin))
       select categories_walk_4.id, date_part('day', categories_walk_4.depth)::integer as depth
       from categories_walk_4
       where date_part('day', categories_walk_4.depth)::integer > 0) categories_reached_3
      cross join lateral (
       select categories_6."id", categories_6."deleted_at", categories_6."name"
       from "public"."categories" categories_6
       where categories_6."id" = categories_reached_3.id offset 0) categories_6
     where categories_6."deleted_at" is null
     order by (0 - categories_reached_3.depth) desc, categories_6."id" limit 100001),
    ',') || ']' as v
  from (
    select categories_1."id" as sort_0, categories_1."id" as id_1, categories_1."parent_id" as parent_id_2
    from "public"."categories" categories_1
    where categories_1."deleted_at" is null
    order by 1 limit 100001) categories_page_2
  order by categories_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(categories_6.`name` is null, 'null', json_quote(convert(categories_6.`name` using utf8mb4)))),
        ',')
       order by if(connection_id(), (0 - categories_reached_3.depth), null) desc, categories_6.`id` separator ''),
      ''),
     count(*), ']')
   from (with recursive categories_walk_4 (id, up, high, low, origin, moved) as (
       select
        categories_page_2.id_1, categories_page_2.parent_id_2, cast('' as char(101) character set ascii),
        cast('' as char(101) character set ascii), categories_page_2.id_1, 0
       union
       select
        categories_5.`id`, categories_5.`parent_id`,
        case when length(categories_walk_4.low) = 100 then concat(categories_walk_4.high, ' ') else categories_walk_4.high end,
        case when length(categories_walk_4.low) = 100 then '' else concat(categories_walk_4.low, ' ') end, categories_walk_4.origin, 1
       from categories_walk_4 straight_join `categories` categories_5
       where case when (length(categories_walk_4.high) * 101 + length(categories_walk_4.low)) > 10000 then (18446744073709551615 + length(
           concat('joinery_raise:walkDepth', (length(categories_walk_4.high) * 101 + length(categories_walk_4.low)))))
         else 1
        end = 1 and categories_5.`id` = categories_walk_4.up and categories_5.`deleted_at` is null
        and ((length(categories_walk_4.high) * 101 + length(categories_walk_4.low)) = 0 or categories_walk_4.id <> categories_walk_4.origin
        ))
     select categories_walk_4.id, (length(categories_walk_4.high) * 101 + length(categories_walk_4.low)) as depth
     from categories_walk_4
     where (length(categories_walk_4.high) * 101 + length(categories_walk_4.low)) > 0 limit 18446744073709551615) categories_reached_3
    straight_join `categories` categories_6
   where categories_6.`id` = categories_reached_3.id and categories_6.`deleted_at` is null)) as v
from (
  select categories_1.`id` as sort_0, categories_1.`id` as id_1, categories_1.`parent_id` as parent_id_2
  from `categories` categories_1
  where categories_1.`deleted_at` is null
  order by categories_1.`id` limit 100001) categories_page_2
order by categories_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (categories_8.`name` is null, 'null', json_quote(convert (categories_8.`name` using utf8mb4)))),
        ',')
       order by (0 - categories_reached_3.depth) desc, categories_8.`id` separator ''),
      ''),
     count(*), ']')
   from (with recursive categories_walk_6 (origin_0, id, up, high, low, origin, moved) as (
       select
        categories_5.`id`, categories_5.`id`, categories_5.`parent_id`, cast('' as char(101) character set ascii),
        cast('' as char(101) character set ascii), categories_5.`id`, 0
       from (
         select distinct categories_page_2.id_1 as key_0
         from (
           select categories_1.`id` as sort_0, categories_1.`id` as id_1
           from `categories` categories_1
           where categories_1.`deleted_at` is null
           order by categories_1.`id` limit 100001) categories_page_2) categories_origins_4
        straight_join `categories` categories_5
       where categories_5.`id` = categories_origins_4.key_0
       union
       select
        categories_walk_6.origin_0, categories_7.`id`, categories_7.`parent_id`,
        case when length(categories_walk_6.low) = 100 then concat(categories_walk_6.high, ' ') else categories_walk_6.high end,
        case when length(categories_walk_6.low) = 100 then '' else concat(categories_walk_6.low, ' ') end, categories_walk_6.origin, 1
       from categories_walk_6 straight_join `categories` categories_7
       where case when (length(categories_walk_6.high) * 101 + length(categories_walk_6.low)) > 10000 then (18446744073709551615 + length(
           concat('joinery_raise:walkDepth', (length(categories_walk_6.high) * 101 + length(categories_walk_6.low)))))
         else 1
        end = 1 and categories_7.`id` = categories_walk_6.up and categories_7.`deleted_at` is null
        and ((length(categories_walk_6.high) * 101 + length(categories_walk_6.low)) = 0 or categories_walk_6.id <> categories_walk_6.origin
        ))
     select
      categories_walk_6.origin_0, categories_walk_6.id, (length(categories_walk_6.high) * 101 + length(categories_walk_6.low)) as depth
     from categories_walk_6
     where (length(categories_walk_6.high) * 101 + length(categories_walk_6.low)) > 0) categories_reached_3
    straight_join `categories` categories_8
   where
    categories_reached_3.origin_0 = categories_page_2.id_1 and categories_8.`id` = categories_reached_3.id
    and categories_8.`deleted_at` is null)) as v
from (
  select categories_1.`id` as sort_0, categories_1.`id` as id_1
  from `categories` categories_1
  where categories_1.`deleted_at` is null
  order by categories_1.`id` limit 100001) categories_page_2
order by categories_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (select '[' || coalesce(
      group_concat(json_quote(cast(categories_6."name" as text)), ',' order by (0 - categories_reached_3.depth) desc, categories_6."id"), ''
     ) || ']'
    from (with recursive categories_walk_4 (id, up, high, low, origin, moved) as (
        select categories_page_2.id_1, categories_page_2.parent_id_2, '' collate rtrim, '' collate rtrim, categories_page_2.id_1, 0
        union
        select
         categories_5."id", categories_5."parent_id",
         case when length(categories_walk_4.low) = 100 then categories_walk_4.high || ' ' else categories_walk_4.high end,
         case when length(categories_walk_4.low) = 100 then '' else categories_walk_4.low || ' ' end, categories_walk_4.origin, 1
        from categories_walk_4 cross join "categories" categories_5
        where case when (length(categories_walk_4.high) * 101 + length(categories_walk_4.low)) > 10000 then json_extract(
           '{}', 'joinery_raise:walkDepth' || substr((length(categories_walk_4.high) * 101 + length(categories_walk_4.low)), 1, 0))
          else 1
         end = 1 and categories_5."id" = categories_walk_4.up and (random() & 255 or joinery_tick (categories_5."id"))
         and categories_5."deleted_at" is null
         and ((length(categories_walk_4.high) * 101 + length(categories_walk_4.low)) = 0 or categories_walk_4.id <> categories_walk_4.origin
         ))
      select categories_walk_4.id, (length(categories_walk_4.high) * 101 + length(categories_walk_4.low)) as depth
      from categories_walk_4
      where (length(categories_walk_4.high) * 101 + length(categories_walk_4.low)) > 0) categories_reached_3
     cross join "categories" categories_6
    where categories_6."id" = categories_reached_3.id and categories_6."deleted_at" is null) as v
  from (
    select categories_1."id" as sort_0, categories_1."id" as id_1, categories_1."parent_id" as parent_id_2
    from "categories" categories_1
    where (random() & 255 or joinery_tick (categories_1."id")) and categories_1."deleted_at" is null
    order by categories_1."id" limit 100001) categories_page_2
  order by categories_page_2.sort_0 limit -1 offset 0) r;
