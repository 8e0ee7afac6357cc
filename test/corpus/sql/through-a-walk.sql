-- { categories { allPostsCount } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select coalesce((+ (
      select count(*)
      from (with recursive w4 (id, d, origin) as (
          select p2.c1, 0, p2.c1
          union all
          select t5."id", w4.d + 1, w4.origin
          from
           w4
           cross join lateral (
            select t5."parent_id", t5."deleted_at", t5."id" from "public"."categories" t5 where t5."parent_id" between w4.id and w4.id
            offset 0) t5
          where
           case when w4.d > 10000 then ('joinery_raise:walkDepth' || left(w4.d::text, 0))::integer else 1 end = 1
           and t5."deleted_at" is null and t5."id" <> w4.origin)
        select w4.id, w4.d as d
        from w4) d3
       cross join lateral (select t6."id", t6."deleted_at" from "public"."categories" t6 where t6."id" = d3.id offset 0) t6
       cross join "public"."posts" t7
      where t6."deleted_at" is null and t7."category_id" = t6."id" and t7."deleted_at" is null))::text,
    'null') as v
  from (select t1."id" as c0, t1."id" as c1 from "public"."categories" t1 where t1."deleted_at" is null order by 1 limit 100001) p2
  order by p2.c0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  coalesce((
    select count(*)
    from (with recursive w4 (id, d, origin) as (
        select p2.c1, 0, p2.c1
        union all
        select t5.`id`, w4.d + 1, w4.origin
        from w4 straight_join `categories` t5
        where
         case when w4.d > 10000 then (18446744073709551615 + length(concat('joinery_raise:walkDepth', w4.d))) else 1 end = 1
         and t5.`parent_id` = w4.id and t5.`deleted_at` is null and t5.`id` <> w4.origin)
      select w4.id, w4.d as d
      from w4 limit 18446744073709551615) d3
     straight_join `categories` t6 cross join `posts` t7
    where t6.`id` = d3.id and t6.`deleted_at` is null and t7.`category_id` = t6.`id` and t7.`deleted_at` is null),
   'null')) as v
from (select t1.`id` as c0, t1.`id` as c1 from `categories` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  coalesce((
    select count(*)
    from (with recursive w6 (o0, id, d, origin) as (
        select t5.`id`, t5.`id`, 0, t5.`id`
        from (
          select distinct p2.c1 as c0
          from (select t1.`id` as c0, t1.`id` as c1 from `categories` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
         ) s4 straight_join `categories` t5
        where t5.`id` = s4.c0
        union all
        select w6.o0, t7.`id`, w6.d + 1, w6.origin
        from w6 straight_join `categories` t7
        where
         case when w6.d > 10000 then (18446744073709551615 + length(concat('joinery_raise:walkDepth', w6.d))) else 1 end = 1
         and t7.`parent_id` = w6.id and t7.`deleted_at` is null and t7.`id` <> w6.origin)
      select w6.o0, w6.id, w6.d as d
      from w6) d3
     straight_join `categories` t8 cross join `posts` t9
    where d3.o0 = p2.c1 and t8.`id` = d3.id and t8.`deleted_at` is null and t9.`category_id` = t8.`id` and t9.`deleted_at` is null),
   'null')) as v
from (select t1.`id` as c0, t1.`id` as c1 from `categories` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select json_quote((
     select count(*)
     from (with recursive w4 (id, d, origin) as (
         select p2.c1, 0, p2.c1
         union all
         select t5."id", w4.d + 1, w4.origin
         from w4 cross join "categories" t5
         where
          case when w4.d > 10000 then json_extract('{}', 'joinery_raise:walkDepth' || substr(w4.d, 1, 0)) else 1 end = 1
          and t5."parent_id" = w4.id and (random() & 255 or joinery_tick (t5."id")) and t5."deleted_at" is null and t5."id" <> w4.origin)
       select w4.id, w4.d as d
       from w4) d3
      cross join "categories" t6 cross join "posts" t7
     where
      t6."id" = d3.id and t6."deleted_at" is null and (random() & 255 or joinery_tick (t7."id")) and t7."category_id" = t6."id"
      and t7."deleted_at" is null)) as v
  from (
    select t1."id" as c0, t1."id" as c1
    from "categories" t1
    where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
    order by t1."id" limit 100001) p2
  order by p2.c0 limit -1 offset 0) r;
