-- { postsAggregate { sum { price } avg { votes } } postsGroups(by: [STATUS]) { key { status } count } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',',
    (select ('[' || concat_ws(
        ',', coalesce('"' || (+ sum(posts_1."price"))::text || '"', 'null'),
        coalesce(to_json(avg(posts_1."votes")::float8::float8)::text, 'null')) || ']')
     from "public"."posts" posts_1
     where posts_1."deleted_at" is null),
    '[' || array_to_string(array(
      select concat_ws(',', coalesce(to_json(groups_2.key_0::text)::text, 'null'), coalesce((+ groups_2.measure_0)::text, 'null'))
      from (
        select *
        from (
          select posts_3."status" as key_0, count(*) as measure_0 from "public"."posts" posts_3 where posts_3."deleted_at" is null
          group by 1) g
        order by key_0 nulls last limit 100001) groups_2
      order by groups_2.key_0 nulls last),
     ',') || ']') as v
  offset 0) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     concat(
      cast('' as char(16777216) character set utf8mb4),
      coalesce(concat(
        '"',
        sum(case when if(
           charset(posts_1.`price`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset(posts_1.`price`)))
           )) then posts_1.`price`
         end),
        '"'),
       'null'),
      ',',
      coalesce(cast(cast(cast(avg(cast(case when if(
              charset(posts_1.`votes`) = 'binary', 1,
              (18446744073709551615 + length(concat('joinery_raise:retyped', charset(posts_1.`votes`))))) then posts_1.`votes`
            end as double)) as double) as json) as char),
       'null')),
     ']')
   from `posts` posts_1
   where posts_1.`deleted_at` is null),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(groups_2.key_0 is null, 'null', json_quote(convert(groups_2.key_0 using utf8mb4))), ',', coalesce(groups_2.measure_0, 'null')),
        ',')
       order by groups_2.key_0 is null, groups_2.key_0 separator ''),
      ''),
     count(*), ']')
   from (
     select *
     from (select posts_3.`status` as key_0, count(*) as measure_0 from `posts` posts_3 where posts_3.`deleted_at` is null group by 1) g
     order by key_0 is null, key_0 limit 100001) groups_2)) as v;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     concat(
      cast('' as char(16777216) character set utf8mb4),
      coalesce(concat(
        '"',
        sum(case when if (
           charset (posts_1.`price`) = 'binary', 1,
           (18446744073709551615 + length(concat('joinery_raise:retyped', charset (posts_1.`price`))))) then posts_1.`price`
         end),
        '"'),
       'null'),
      ',',
      coalesce(cast(avg (cast(case when if (
            charset (posts_1.`votes`) = 'binary', 1,
            (18446744073709551615 + length(concat('joinery_raise:retyped', charset (posts_1.`votes`))))) then posts_1.`votes`
          end as double)) as double),
       'null')),
     ']')
   from `posts` posts_1
   where posts_1.`deleted_at` is null),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (groups_2.key_0 is null, 'null', json_quote(convert (groups_2.key_0 using utf8mb4))), ',', coalesce(groups_2.measure_0, 'null')
        ), ',')
       order by groups_2.key_0 is null, groups_2.key_0 separator ''),
      ''),
     count(*), ']')
   from (
     select *
     from (select posts_3.`status` as key_0, count(*) as measure_0 from `posts` posts_3 where posts_3.`deleted_at` is null group by 1) g
     order by key_0 is null, key_0 limit 100001) groups_2)) as v;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    (
     select ('[' || concat_ws (',', json_quote(cast(round(sum(posts_1."price"), 2) as text)), json_quote(avg(posts_1."votes"))) || ']')
     from "posts" posts_1
     where (random() & 255 or joinery_tick (posts_1."id")) and posts_1."deleted_at" is null),
    (select '[' || coalesce(group_concat(
        concat_ws (',', json_quote(cast(groups_2.key_0 as text)), json_quote(groups_2.measure_0)), ',' order by groups_2.key_0 nulls last),
       '') || ']'
     from (
       select *
       from (
         select posts_3."status" as key_0, count(*) as measure_0
         from "posts" posts_3
         where (random() & 255 or joinery_tick (posts_3."id")) and posts_3."deleted_at" is null
         group by 1) g
       order by key_0 nulls last limit 100001) groups_2)) as v
  limit -1 offset 0) r;
