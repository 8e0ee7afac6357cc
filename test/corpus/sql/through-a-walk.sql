-- { categories { allPostsCount } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select coalesce((+ (
      select count(*)
      from (with recursive categories_walk_4 (id, depth, origin) as (
          select categories_page_2.id_1, 0, categories_page_2.id_1
          union all
          select categories_5."id", categories_walk_4.depth + 1, categories_walk_4.origin
          from
           categories_walk_4
           cross join lateral (
            select categories_5."parent_id", categories_5."deleted_at", categories_5."id"
            from "public"."categories" categories_5
            where categories_5."parent_id" between categories_walk_4.id and categories_walk_4.id offset 0) categories_5
          where
           case
            when categories_walk_4.depth > 10000 then ('joinery_raise:walkDepth' || left(categories_walk_4.depth::text, 0))::integer else 1
           end = 1 and categories_5."deleted_at" is null and categories_5."id" <> categories_walk_4.origin)
        select categories_walk_4.id, categories_walk_4.depth as depth
        from categories_walk_4) categories_reached_3
       cross join lateral (
        select categories_6."id", categories_6."deleted_at"
        from "public"."categories" categories_6
        where categories_6."id" = categories_reached_3.id offset 0) categories_6
       cross join "public"."posts" posts_7
      where categories_6."deleted_at" is null and posts_7."category_id" = categories_6."id" and posts_7."deleted_at" is null))::text,
    'null') as v
  from (
    select categories_1."id" as sort_0, categories_1."id" as id_1
    from "public"."categories" categories_1
    where categories_1."deleted_at" is null
    order by 1 limit 100001) categories_page_2
  order by categories_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  coalesce((
    select count(*)
    from (with recursive categories_walk_4 (id, depth, origin) as (
        select categories_page_2.id_1, 0, categories_page_2.id_1
        union all
        select categories_5.`id`, categories_walk_4.depth + 1, categories_walk_4.origin
        from categories_walk_4 straight_join `categories` categories_5
        where case when categories_walk_4.depth > 10000 then (
           18446744073709551615 + length(concat('joinery_raise:walkDepth', categories_walk_4.depth)))
          else 1
         end = 1 and categories_5.`parent_id` = categories_walk_4.id and categories_5.`deleted_at` is null
         and categories_5.`id` <> categories_walk_4.origin)
      select categories_walk_4.id, categories_walk_4.depth as depth
      from categories_walk_4 limit 18446744073709551615) categories_reached_3
     straight_join `categories` categories_6 cross join `posts` posts_7
    where
     categories_6.`id` = categories_reached_3.id and categories_6.`deleted_at` is null and posts_7.`category_id` = categories_6.`id`
     and posts_7.`deleted_at` is null),
   'null')) as v
from (
  select categories_1.`id` as sort_0, categories_1.`id` as id_1
  from `categories` categories_1
  where categories_1.`deleted_at` is null
  order by categories_1.`id` limit 100001) categories_page_2
order by categories_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  coalesce((
    select count(*)
    from (with recursive categories_walk_6 (origin_0, id, depth, origin) as (
        select categories_5.`id`, categories_5.`id`, 0, categories_5.`id`
        from (
          select distinct categories_page_2.id_1 as key_0
          from (
            select categories_1.`id` as sort_0, categories_1.`id` as id_1
            from `categories` categories_1
            where categories_1.`deleted_at` is null
            order by categories_1.`id` limit 100001) categories_page_2) categories_origins_4
         straight_join `categories` categories_5
        where categories_5.`id` = categories_origins_4.key_0
        union all
        select categories_walk_6.origin_0, categories_7.`id`, categories_walk_6.depth + 1, categories_walk_6.origin
        from categories_walk_6 straight_join `categories` categories_7
        where case when categories_walk_6.depth > 10000 then (
           18446744073709551615 + length(concat('joinery_raise:walkDepth', categories_walk_6.depth)))
          else 1
         end = 1 and categories_7.`parent_id` = categories_walk_6.id and categories_7.`deleted_at` is null
         and categories_7.`id` <> categories_walk_6.origin)
      select categories_walk_6.origin_0, categories_walk_6.id, categories_walk_6.depth as depth
      from categories_walk_6) categories_reached_3
     straight_join `categories` categories_8 cross join `posts` posts_9
    where
     categories_reached_3.origin_0 = categories_page_2.id_1 and categories_8.`id` = categories_reached_3.id
     and categories_8.`deleted_at` is null and posts_9.`category_id` = categories_8.`id` and posts_9.`deleted_at` is null),
   'null')) as v
from (
  select categories_1.`id` as sort_0, categories_1.`id` as id_1
  from `categories` categories_1
  where categories_1.`deleted_at` is null
  order by categories_1.`id` limit 100001) categories_page_2
order by categories_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select json_quote((
     select count(*)
     from (with recursive categories_walk_4 (id, depth, origin) as (
         select categories_page_2.id_1, 0, categories_page_2.id_1
         union all
         select categories_5."id", categories_walk_4.depth + 1, categories_walk_4.origin
         from categories_walk_4 cross join "categories" categories_5
         where
          case
           when categories_walk_4.depth > 10000 then json_extract('{}', 'joinery_raise:walkDepth' || substr(categories_walk_4.depth, 1, 0))
           else 1
          end = 1 and categories_5."parent_id" = categories_walk_4.id and (random() & 255 or joinery_tick (categories_5."id"))
          and categories_5."deleted_at" is null and categories_5."id" <> categories_walk_4.origin)
       select categories_walk_4.id, categories_walk_4.depth as depth
       from categories_walk_4) categories_reached_3
      cross join "categories" categories_6 cross join "posts" posts_7
     where
      categories_6."id" = categories_reached_3.id and categories_6."deleted_at" is null and (random() & 255 or joinery_tick (posts_7."id"))
      and posts_7."category_id" = categories_6."id" and posts_7."deleted_at" is null)) as v
  from (
    select categories_1."id" as sort_0, categories_1."id" as id_1
    from "categories" categories_1
    where (random() & 255 or joinery_tick (categories_1."id")) and categories_1."deleted_at" is null
    order by categories_1."id" limit 100001) categories_page_2
  order by categories_page_2.sort_0 limit -1 offset 0) r;
